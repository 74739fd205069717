"""The analyses of the paper, for one recording and for a cohort."""
