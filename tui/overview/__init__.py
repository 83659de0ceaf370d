"""What a large window shows beside the page. Each panel is drawn from what any procedure has."""
