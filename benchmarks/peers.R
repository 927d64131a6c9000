# Cluster one table with mclust and fpc. Arguments: a CSV of rows, the true count, a seed.
# Prints a CSV: a column for each method, with its CPU seconds first and then each row's cluster.
suppressMessages({ library(mclust); library(fpc) })
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.matrix(read.csv(arguments[1], header = FALSE))
count <- as.integer(arguments[2])
set.seed(as.integer(arguments[3]))

# Only mclust's defaults, up to 9 components, are timed. Its labels get the benefit of up to 15.
time <- system.time({
  usual <- Mclust(rows, verbose = FALSE)
  if (usual$G > 1) invisible(capture.output(clustCombi(usual)))
})
seconds <- time[["user.self"]] + time[["sys.self"]]
scores <- mclustBIC(rows, G = 1:15, x = usual$BIC, verbose = FALSE)
fit <- summary(scores, rows)
model <- Mclust(rows, x = scores, verbose = FALSE)

given <- automatic <- bhat <- demp <- model$classification
if (model$G > 1) invisible(capture.output({
  merged <- clustCombi(model)
  given <- merged$classification[[min(count, model$G)]]
  if (model$G > 2) automatic <- clustCombiOptim(merged)$cluster.combi
  bhat <- mergenormals(rows, fit, method = "bhat")$clustering
  demp <- mergenormals(rows, fit, method = "demp")$clustering
}))
write.csv(row.names = FALSE, data.frame(
  check.names = FALSE,
  "clustCombi/given" = c(seconds, given), "clustCombi/auto" = c(seconds, automatic),
  "mclust/auto" = c(NA, model$classification),
  "fpc bhat/auto" = c(NA, bhat), "fpc demp/auto" = c(NA, demp)
))
