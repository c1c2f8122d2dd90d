# Writes the files beside it: run `Rscript make.R` in this folder. Only base R is needed, so the objects of
# coda, posterior and adnuts are built by hand. A value is 100 * variable + 10 * chain + iteration.
cube <- outer(outer(1:4, 10 * (1:2), "+"), 100 * (1:3), "+")
variables <- c("M", "N[1,2]", "SR_LN(R0)")
dimnames(cube) <- list(iteration = 1:4, chain = 1:2, variable = variables)
flat <- rbind(cube[, 1, ], cube[, 2, ])
rownames(flat) <- NULL
frame <- data.frame(flat, check.names = FALSE)
mcmc <- function(chain) structure(cube[, chain, ], mcpar = c(1001, 1016, 5), class = "mcmc")

saveRDS(structure(cube, class = c("draws_array", "draws", "array")), "draws_array.rds")
saveRDS(structure(flat, nchains = 2L, class = c("draws_matrix", "draws", "matrix")), "draws_matrix.rds",
        compress = "bzip2")
saveRDS(structure(cbind(frame, .chain = rep(1:2, each = 4), .iteration = rep(1:4, 2), .draw = 1:8),
                  class = c("draws_df", "draws", "tbl_df", "tbl", "data.frame")), "draws_df.rds", compress = "xz")
saveRDS(structure(lapply(1:2, function(chain) as.list(frame[4 * chain - 3:0, ])),
                  class = c("draws_list", "draws", "list")), "draws_list.rds", version = 2)
saveRDS(structure(lapply(1:2, mcmc), class = "mcmc.list"), "mcmc_list.rds", compress = FALSE)
saveRDS(flat, "matrix.rds", ascii = TRUE)

samples <- array(-1, c(6, 2, 4), list(NULL, NULL, c(variables, "lp__")))
samples[3:6, , 1:3] <- cube
saveRDS(structure(list(samples = samples, warmup = 2, covar.est = diag(3)), class = c("adfit", "list")),
        "adnuts.rds")

holes <- data.frame(chain = factor(c("b", "b", "a", "a")), count = c(1L, NA, 3L, 4L), x = c(0.5, 1.5, NA, 3.5),
                    model = "base", row.names = c("p", "q", "r", "s"))
project <- function(numbers) numbers * exp(-0.2)
save(frame, holes, project, file = "workspace.RData")
saveRDS(array(1:24 + 0, c(4, 2, 3)), "unlabelled_array.rds")
saveRDS(list(falling = 4:1, N = array(1:24 + 0, c(4, 2, 3))), "extracted.rds")

# In draw i, N[y,a] is 1000 y + 100 a + i and ssb[y] is 50 y + i.
N <- outer(outer(1:5, 1000 * (1:2), "+"), 100 * (1:3), "+")
ssb <- outer(1:5, 50 * (1:2), "+")
packed <- setClass("float32", representation(Data = "matrix"))(Data = matrix(1065353216L, 5, 2))
odd <- data.frame(m = 1:5 / 10)
odd$large <- structure(readBin(writeBin(c(rbind(1L, 1:5)), raw(), endian = "big"), "double", 5, endian = "big"),
                       class = "integer64")
odd$coded <- structure(c(1, -99, 3, 4, 5), na_values = -99, class = "haven_labelled_spss")
odd$by_year <- as.list(1:5)
odd$root <- 1i
lists <- list(
  arrays = list(N = N, ssb = ssb), mixed = list(N = N, ssb = ssb, years = 2001:2002, model = "base"),
  wrapped = list(table = flat, lp = 1:8 + 0, model = "base"), chains = list(chain1 = flat, chain2 = flat),
  beside = list(table = frame, data = list(N = N)), odd = odd,
  encoded = list(packed, rle(c(1, 1, 2, 3)))
)
for (name in names(lists)) saveRDS(lists[[name]], paste0(name, ".rds"))
