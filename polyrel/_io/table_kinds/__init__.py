"""What each kind of table says of a network, once the reader of tables has found its roles."""
