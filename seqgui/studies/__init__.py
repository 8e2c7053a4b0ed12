"""Views that set the plan beside something else: theory, other plans, and rectifying inspection."""
