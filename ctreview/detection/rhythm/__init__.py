"""The rhythm detector finds trains of evenly spaced spikes of one shape.

docs/rhythm.md has its settings and limits. The numbers below are those of `constants`, with their reasons.

Time is cut into frames of half the band's longest period, 0.1 s for rodents. A window is 11 frames. The
signal is thinned to between 100 and 200 Hz without its hum, and gaps of up to 0.1 s are bridged. The spike
band is 13 to 42 Hz of the signal's slope: EEG falls with the frequency, so the slope gives a narrow spike its
due. The strength is the product of four measures from 0 to 1:

- Prominence is the spike band's amplitude over the background, which is the quietest fifth of the five
  minutes around. It is low for what is always there, such as a heartbeat.
- Sharpness is the slope's power in the spike band over that below it. It is low for theta and slow waves.
- Regularity is the highest autocorrelation of the spike band's power at the rhythm's lags, each spike counted
  alike whatever its size. It is 0 where a faster rhythm fits nearly as well, and low for sleep, spindles,
  movement and knocks.
- Sameness is how well neighbouring spikes agree in their phase at the peak. It is low for chewing and
  scratching, whose bursts are regular but are noise.

A train starts from each stretch where the strength reaches 0.3. Its edges are then placed in two steps:

1. By the amplitude: where it falls suddenly to 0.6 of the train's, or has sunk to a third of the train's
   height over what follows. The search starts again from each new edge, so a fading train is held to its
   faded size.
2. By the beat: the edge moves out to the end of the best chain of further spikes. A spike earns by its height
   and by having the train's shape, and pays for being off the beat and for a missed beat. A sudden fall ends
   the chain. This step is left out where the background has a beat of its own.

Trains under ten frames apart are joined. Within the edges, sameness is then taken over 81 frames and the
other three over 21, so that what lined up by chance counts for little. A train's strength is the peak of
that. All this is done once for a recording and a band, so another level or least duration costs no new pass.

A wide band is searched in overlapping parts (`bands`), whose trains are joined, so widening it loses nothing.
The spikes of a brief run are judged one by one (`runs`).
"""
