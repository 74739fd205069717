"""This detector finds isolated spikes.

A peak's strength is its height at 7 to 42 Hz, in standard deviations of the 3 s to either side. It is a spike
only if it is also:

- Alone: no other peak from 0.07 to about 0.5 s away reaches 0.6 of it. That leaves out discharges, spindles
  and chewing.
- Smooth: under 0.7 of its range comes within 2.5 ms, or one sample. That leaves out an electrode's pops and
  muscle, and needs 250 samples a second.
- In calm EEG: neither the 3 s before nor the 3 s after are three times the background. That leaves out
  seizures and movement.
"""
