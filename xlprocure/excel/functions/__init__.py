"""The worksheet functions: XP_PLAN and the rest."""
