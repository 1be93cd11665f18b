"""Every setting, declared once. It loads nothing slow, so that help is quick."""
