from itertools import pairwise

from hypothesis import strategies as st

import ctreview as ct


def intervals(*spans):
    return ct.Intervals([span[0] for span in spans], [span[1] for span in spans])


@st.composite
def _interval_sets(draw):
    edges = sorted(draw(st.sets(st.integers(0, 40), max_size=14)))
    return intervals(*[span for span in pairwise(edges) if draw(st.booleans())])


interval_sets = _interval_sets()  # whole seconds up to 40; some touch
