"""One visitor's work, its copy in the browser, and the links that change it."""
