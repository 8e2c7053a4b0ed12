"""The open document, its figures, and the worker threads that compute them."""
