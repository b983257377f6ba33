"""The reports that Navico, Garmin and Raymarine radars multicast. No maker publishes their layouts."""
