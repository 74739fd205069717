"""Wake, NREM and REM in the window: proposing, importing and correcting them."""
