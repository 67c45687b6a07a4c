"""Publishers' files and services, read into tidy series."""
