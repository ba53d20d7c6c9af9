# Builds a Slick object from the tables in this folder, and saves it as results.slick.
# With this folder as the working directory:
#
#   source("build_slick.R")
#   Slick::App(slick = slick)

library(Slick)

read <- function(name) {
  table <- read.csv(paste0(name, ".csv"), colClasses = "character", na.strings = "",
                    encoding = "UTF-8", check.names = FALSE)
  # Outside a UTF-8 locale, a byte-order mark sticks to the first header.
  names(table) <- gsub("[^a-z]", "", names(table), useBytes = TRUE)
  table
}

# A name that looks like a formula has an apostrophe before it, to protect spreadsheets.
# Slick would take angle brackets for HTML, and punctuation in its headings for Markdown.
text <- function(x) {
  x <- sub("^'('*\\s*[-=+@])", "\\1", x)
  gsub(">", "\u203a", gsub("<", "\u2039", x, fixed = TRUE), fixed = TRUE)
}
prose <- function(x) gsub("([][\\\\*_`#~&|$])", "\\\\\\1", text(x))

about <- read("about")
trials <- read("trials")
procedures <- read("procedures")
indicators <- read("indicators")

# Each value is placed by its labels. The axes are in the order that Slick needs.
as_array <- function(table, chart, years = NULL) {
  axes <- list(sim = unique(table$sim), trial = trials$trial, procedure = procedures$procedure,
               indicator = indicators$indicator[indicators$chart == chart], year = years)
  axes <- axes[lengths(axes) > 0]
  values <- array(NA_real_, unname(lengths(axes)))
  values[do.call(cbind, Map(match, table[names(axes)], axes))] <- as.numeric(table$value)
  values
}

as_chart <- function(class, chart, values, ...) {
  own <- indicators[indicators$chart == chart, ]
  headline <- which(own$headline == "TRUE")
  presets <- list(Headline = headline, All = seq_len(nrow(own)))
  new(class, Code = text(own$indicator), Label = text(own$label),
      Description = text(own$description), Value = values,
      Preset = if (length(headline) %in% c(0, nrow(own))) list() else presets, ...)
}

slick <- Slick(Title = prose(about$text[about$item == "title"]),
               Introduction = paste(prose(about$text[about$item == "note"]), collapse = "\n\n"))

MPs(slick) <- MPs(Code = text(procedures$procedure), Label = text(procedures$procedure),
                  Description = text(procedures$description))

design <- read("levels")
design[c("factor", "level")] <- lapply(design[c("factor", "level")], text)
factors <- unique(data.frame(Factor = design$factor, Level = design$level))
factors <- factors[order(match(factors$Factor, design$factor)), ]
factors$Description <- paste0(factors$Factor, ": ", factors$Level)
presets <- list("Reference set" = which(as.numeric(trials$weight) > 0), All = seq_len(nrow(trials)))
OMs(slick) <- OMs(
  Factors = factors,
  Design = data.frame(split(design$level, factor(design$factor, unique(design$factor))),
                      row.names = text(trials$trial), check.names = FALSE),
  Preset = presets[lengths(presets) > 0]
)

if ("quilt" %in% indicators$chart) {
  statistics <- as_array(read("quilt"), "quilt")
  Quilt(slick) <- as_chart("Quilt", "quilt", statistics)
  Tradeoff(slick) <- as_chart("Tradeoff", "quilt", statistics)
}
if (sum(indicators$chart == "spider") >= 3) {
  Spider(slick) <- as_chart("Spider", "spider", as_array(read("spider"), "spider"))
}
if ("boxplot" %in% indicators$chart) {
  Boxplot(slick) <- as_chart("Boxplot", "boxplot", as_array(read("boxplot"), "boxplot"))
}
if ("timeseries" %in% indicators$chart) {
  future <- read("timeseries")
  past <- read("history")
  now <- min(as.numeric(future$year)) - 1
  years <- min(as.numeric(past$year), now):max(as.numeric(future$year))
  values <- as_array(future, "timeseries", years)
  if (nrow(past) > 0) {
    # The past is the same under every procedure.
    past$procedure <- procedures$procedure[1]
    before <- as_array(past, "timeseries", years)
    before <- before[, , rep(1, nrow(procedures)), , , drop = FALSE]
    values[!is.na(before)] <- before[!is.na(before)]
  }
  Timeseries(slick) <- as_chart("Timeseries", "timeseries", values, Time = years, TimeNow = now)
}
if ("kobe" %in% indicators$chart) {
  status <- read("kobe")
  years <- sort(unique(as.numeric(status$year)))
  Kobe(slick) <- as_chart("Kobe", "kobe", as_array(status, "kobe", years),
                          Time = years, Target = c(1, 1))
}

saveRDS(slick, "results.slick")
