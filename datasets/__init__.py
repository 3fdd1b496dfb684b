"""The data that chynet ships, installed as the package `chynet_datasets`."""
