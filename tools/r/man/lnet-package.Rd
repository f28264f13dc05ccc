\name{lnet-package}
\alias{lnet-package}
\alias{lnet}
\alias{lnet_build}
\alias{lnet_clutter}
\alias{lnet_corridors}
\alias{lnet_count}
\alias{lnet_density}
\alias{lnet_dist}
\alias{lnet_effect}
\alias{lnet_excite}
\alias{lnet_export}
\alias{lnet_fit}
\alias{lnet_hotspots}
\alias{lnet_kfunc}
\alias{lnet_lisna}
\alias{lnet_merge}
\alias{lnet_orient}
\alias{lnet_place}
\alias{lnet_plot}
\alias{lnet_programme}
\alias{lnet_rho}
\alias{lnet_risk}
\alias{lnet_sim}
\alias{lnet_spacing}
\alias{lnet_voronoi_csr}
\title{The lnet programs as functions}
\description{
Each program is a function, named with \code{_} for \code{-}, whose arguments are its flags.
Print a function, as in \code{lnet_kfunc}, for what it does and the meaning of each argument.
}
\details{
The unnamed arguments are an earlier result, an \code{lpp} or a \code{linnet}; or roads and
events, as paths, \code{sf} objects or data frames. A function gives a new result: see
\code{\link{lnet_table}} and \code{\link{lnet_lpp}}.

A failure is an error of class \code{lnet_error}, and a caveat is a warning of class
\code{lnet_warning}. The programs must be on the \env{PATH}. Their manual page
\code{lnet-languages(7)} has a worked example.
}
\examples{
if (nzchar(Sys.which("lnet-sim"))) {
  lnet_sim("grid") |> lnet_sim("uniform", n = 50) |> lnet_kfunc(sim = 19)
}
}
