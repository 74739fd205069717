"""This package measures how the size of the background changes over a recording.

1. An epoch's size is its mean distance from its mean (`epochs`). Epochs that are flat or half missing say
   nothing of the noise, so they are left out and take the nearest level.
2. Long bursts are left out too, so that a long seizure cannot hide itself (`bursts`). A long seizure seconds
   after a threefold drop in gain still passes for the earlier background.
3. The recording is cut at each step in the size. Between steps, the level is the median of the nearest 90 s
   that are not loud: long enough to be steady, and short enough for a swell of a few minutes (`running`).

`level` makes a factor for the thresholds of that, and `drift` says whether they need one.
"""
