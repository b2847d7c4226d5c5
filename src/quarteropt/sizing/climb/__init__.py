"""Hill climbing over the choices, with the kernel or a real controller."""
