"""The workbench: a page on which a scene is drawn by hand. Python owns the scene, and the page only shows it."""
