"""From series as read to the databank: recipes, their steps, and a status for every observation."""
