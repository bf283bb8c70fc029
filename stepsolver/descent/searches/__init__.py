"""Line searches, a file each. descent/methods.py lists them."""
