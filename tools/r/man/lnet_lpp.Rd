\name{lnet_lpp}
\alias{lnet_lpp}
\alias{lnet_linim}
\alias{lnet_fv}
\alias{lnet_envelope}
\title{A result in spatstat's classes}
\description{
The events as an \code{lpp}, a map as a \code{linim}, and a curve as an \code{fv} or an
\code{envelope}. A road that bends becomes several segments.
}
\usage{
lnet_lpp(x, marks = NULL)
lnet_linim(x, column = last_name(x), ...)
lnet_fv(x, name = last_name(x))
lnet_envelope(x, name = last_name(x))
}
\arguments{
\item{x}{A result.}
\item{marks}{Columns of the events. By default, the marks of the \code{lpp} that was given, if any.}
\item{column}{A column of the lixels. By default, the last result's.}
\item{\dots}{For \code{as.linim}, such as \code{eps}, the size of a pixel.}
\item{name}{The result of \code{lnet_kfunc}, \code{lnet_orient} or \code{lnet_rho}. By default, the last.}
}
