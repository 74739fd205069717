"""This detector finds long seizures, such as convulsive ones.

1. The loudness of each half second is its line length at 2 to 40 Hz over the background, which is the 30th
   percentile of the ten minutes around.
2. A bout is 4 s or more above 1.5 times, smoothed over 2.5 s. Bouts under 5 s apart are joined.
3. Its edges lie where its loud core parts from the EEG beside it, up to 30 s away. So sleep that adjoins a
   seizure is left out. A bout under 6 s is dropped.
4. Its strength is the loudness that it reaches for 6 s in all. Flat EEG in the 10 s after it raises that up
   to twofold, so that a weak seizure with a clear end is kept.
5. A bout that keeps one rhythm for half of its time, and is not followed by flat EEG, is a spike-wave
   discharge and no seizure, however long it is.

Its likeness to a seizure, by which it is ranked, grows with the strength and the duration, and up to fivefold
with its evolution (the change in size or pace between its quarters) or with the flattening after it.
"""
