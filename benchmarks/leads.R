# bimets' side of leads.py: Rscript leads.R TASK WORK. The steps are those of its vignette on FRB/US.
suppressMessages(library(bimets))
arguments <- commandArgs(trailingOnly = TRUE)
here <- function(name) file.path(arguments[2], name)
data(FRB__MCAP__WP__MODEL, LONGBASE)

if (arguments[1] == "export") {
  writeLines(FRB__MCAP__WP__MODEL, here("frb.mdl"))
  table <- do.call(cbind, LONGBASE)
  periods <- sprintf("%dQ%d", floor(time(table) + 1e-6), cycle(table))
  digits <- lapply(data.frame(table), function(x) ifelse(is.na(x), NA, sprintf("%.17g", x)))
  write.csv(data.frame(digits, row.names = periods), here("frb.csv"), na = "", quote = FALSE)
} else {
  first <- c(2040, 1)
  last <- c(2042, 1)
  LONGBASE$dfpdbt[[first, last]] <- 0
  LONGBASE$dfpsrp[[first, last]] <- 1
  LONGBASE$drstar[[first, last]] <- 0
  LONGBASE$drstar[[c(2041, 1), last]] <- 1
  model <- LOAD_MODEL_DATA(LOAD_MODEL(modelText = FRB__MCAP__WP__MODEL, quietly = TRUE), LONGBASE, quietly = TRUE)
  model <- SIMULATE(model, simType = "RESCHECK", TSRANGE = c(first, last), ZeroErrorAC = TRUE, quietly = TRUE)
  factors <- model$ConstantAdjustmentRESCHECK
  factors$rffintay[[first]] <- factors$rffintay[[first]] + 1
  time <- system.time(
    model <- SIMULATE(model, simAlgo = "NEWTON", TSRANGE = c(first, last), ConstantAdjustment = factors, quietly = TRUE)
  )
  write.csv(sapply(model$simulation[model$vendog], as.numeric), here("bimets.csv"))
  cat(sum(time[1:2]), "\n")
}
