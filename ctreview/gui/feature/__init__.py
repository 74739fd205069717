"""What a feature of the window is made of: its commands, its actions and their menus."""
