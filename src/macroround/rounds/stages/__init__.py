"""The stages of a round. Each reads the results of earlier ones from the model's folder and writes its own."""
