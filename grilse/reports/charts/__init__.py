"""Charts as small vector drawings.

A plotting library's import and its SVG would take most of the time allowed for a document. These
charts need only a few kinds of mark, and their text is measured, so that labels never collide.
"""
