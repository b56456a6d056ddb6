"""Water networks from EPANET files."""
