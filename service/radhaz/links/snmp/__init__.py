"""SNMP GET through pysnmp. No other operation is imported, so none can be sent."""
