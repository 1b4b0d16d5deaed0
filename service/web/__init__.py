"""What the API and the pages share of HTTP: the request's context, uploads, downloads and passing errors."""
