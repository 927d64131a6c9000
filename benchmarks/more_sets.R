# Write labelled tables that come with R, MASS and mclust to a folder, for accuracy.py.
suppressMessages({ library(mclust); library(MASS) })
folder <- commandArgs(trailingOnly = TRUE)[1]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
save_set <- function(name, columns, label) {
  write.csv(data.frame(columns, label), file.path(folder, paste0(name, ".csv")), row.names = FALSE)
}
data(banknote, diabetes, thyroid, wdbc, package = "mclust")
complete <- na.omit(biopsy)
save_set("banknote", banknote[, -1], banknote[, 1])
save_set("biopsy", complete[, 2:10], complete$class)
save_set("crabs", crabs[, 4:8], paste(crabs$sp, crabs$sex))
save_set("diabetes", diabetes[, -1], diabetes[, 1])
save_set("glass", fgl[, 1:9], fgl$type)
save_set("iris", iris[, 1:4], iris$Species)
save_set("thyroid", thyroid[, -1], thyroid[, 1])
save_set("wdbc_3", wdbc[, c("Texture_mean", "Area_extreme", "Smoothness_extreme")], wdbc$Diagnosis)
# All 30 columns of wdbc are left out: mclust needs more than six minutes for them.
