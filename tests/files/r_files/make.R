# Writes the files beside it: run `Rscript make.R` in this folder. Only base R is needed.
options(keep.source = FALSE)
Stock <- setClass("Stock", representation(n = "array", plus = "ANY"))
state <- new.env()
state$itself <- state
delayedAssign("later", stop("this was run"), assign.env = state)
inner <- compiler::cmpfun(function(x) for (i in x) if (i > 1) stop("this was run"))
outer <- function(x) NULL
body(outer) <- bquote({ f <- function(y) y + y; .(inner)(f(x)) })  # byte code among the constants of byte code
environment(outer) <- state
integer64 <- function(high, low) {
  bytes <- writeBin(as.vector(rbind(high, low)), raw(), endian = "big")
  structure(readBin(bytes, "double", length(low), endian = "big"), class = "integer64")
}
fit <- structure(list(
  code = list(compiler::cmpfun(outer), state, sum, `if`, y ~ x, quote(a), expression(1 + b), asNamespace("stats"),
              globalenv(), new("externalptr"), 1i, as.raw(1:3), 1:2e9),
  data = list(years = 2003:2001, wrapped = sort(c(2.5, 1.5)), flags = c(TRUE, NA), counts = c(a = 1L, b = NA),
              text = c("Sk\u00e5ne ?\\", iconv("\u00e9", "UTF-8", "latin1"), "", NA), none = NULL,
              deferred = as.character(c(1990, 0.25, 1e5, 1 / 3))),
  stock = Stock(n = array(1:6 + 0.5, c(2, 3), list(age = 1:2, year = 2001:2003)), plus = NULL),
  frame = data.frame(area = factor(c("west", NA, "east")), t = c(1, NA, Inf)),
  large = integer64(c(1L, -1L, NA), c(5L, -10L, 0L))
), class = "fit", Version = "1.2")
saveRDS(fit, "fit.rds")
fit$code[[13]] <- NULL  # the other forms would write the long sequence out
saveRDS(fit, "version_2.rds", version = 2, compress = "bzip2")
saveRDS(fit, "text.rds", ascii = TRUE, compress = "gzip")
packed <- gzfile("native.rds", "wb")
invisible(serialize(fit, packed, xdr = FALSE))
close(packed)
deep <- str2lang(paste(rep("x", 2000), collapse = " + "))
save(deep, fit, file = "workspace.RData", compress = "xz")
