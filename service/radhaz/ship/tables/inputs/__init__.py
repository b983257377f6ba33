"""The [[input]] tables, one family of protocols to a module."""
