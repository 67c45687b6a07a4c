"""Statistical services. Only `macroround download` comes here: a round never uses the network."""
