"""How heavy a disc may be: the search along its mass-to-light ratio, and the draws of its errors."""
