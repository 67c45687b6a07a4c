"""From series as read to the databank: recipes, their steps, and a status for every observation.

period_calendar, status_series     periods as whole numbers, and a series with a status for each value
step, steps/                       what a step is, and each step that a recipe can name
distribute, spreading, swings      the mathematics of splitting annual figures
linking                            and of joining two series
schema, recipe                     the keys of a recipe, and a recipe that has been checked
inputs, revisions, unread          what the recipe's releases hold, have changed, or leave unread
initial_series, side_effects       where a series starts from, and what a step may do unasked
vintages                           the inputs as they stood on a past day
databank, shapes, stored           the recipe carried out, and its result in memory and on disk
"""
