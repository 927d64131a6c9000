# Time mclust's EM with full covariances. Prints CPU seconds, iterations and log-likelihood.
# Arguments: a CSV of rows, a CSV of starting responsibilities, the number of iterations.
suppressMessages(library(mclust))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.matrix(read.csv(arguments[1], header = FALSE))
shares <- as.matrix(read.csv(arguments[2], header = FALSE))
control <- emControl(tol = 0, itmax = as.integer(arguments[3]))
times <- c()
for (repetition in 1:3) {
  time <- system.time(fit <- meVVV(rows, shares, control = control, warn = FALSE))
  times <- c(times, time[["user.self"]] + time[["sys.self"]])
}
cat(min(times), abs(attr(fit, "info")[["iterations"]]), format(fit$loglik, digits = 15))
