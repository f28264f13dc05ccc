\name{lnet_table}
\alias{lnet_table}
\alias{lnet_tables}
\alias{lnet_summary}
\alias{lnet_save}
\alias{lnet_load}
\title{The parts of a result}
\description{
\code{lnet_table} gives a data frame, or an \code{sf} object if the table has a place on the map.
\code{lnet_tables} lists the tables and their columns, and \code{lnet_summary} gives a list of plain
values. \code{lnet_save} and \code{lnet_load} write and read the document that the programs use.
\code{print} shows a result's words, and \code{plot} its picture.
}
\usage{
lnet_table(x, name, geometry = TRUE, ...)
lnet_tables(x)
lnet_summary(x, name = last_name(x))
lnet_save(x, path)
lnet_load(path)
}
\arguments{
\item{x}{A result.}
\item{name}{A table; or for a summary, a result, by default the last.}
\item{geometry}{Whether to add the geometry.}
\item{\dots}{Arguments of \code{lnet_export}, such as \code{output_crs}.}
\item{path}{A file.}
}
\details{Columns that name rows, such as \code{edge}, count from 0, as they do in the programs.}
