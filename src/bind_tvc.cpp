#include "bind_har.h"
#include "core/models/tvc/bootstrap.h"
#include "core/models/tvc/tvc_har.h"

using npvol::as_har;
using npvol::as_tvc;
using npvol::Index;
using npvol::make_runtime;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::WildOptions as_wild(const Rcpp::List& settings) {
  return {npvol::as_bootstrap(settings),
          npvol::as_entry<npvol::Multiplier>(
              npvol::field<std::string>(settings, "multiplier"),
              {"normal", "rademacher", "mammen"})};
}

Rcpp::List test_to_r(const npvol::ConstancyTest& test) {
  return Rcpp::List::create(
      Named("statistic") = test.statistic, Named("draws") = to_r(test.draws),
      Named("explosive") = static_cast<double>(test.explosive));
}

std::optional<npvol::TvcRule> as_rule(const std::string& name) {
  if (name == "cv") return npvol::TvcRule::kBlock;
  if (name == "loo") return npvol::TvcRule::kLeaveOneOut;
  if (name == "forecast") return npvol::TvcRule::kForecast;
  return std::nullopt;
}

}  // namespace

npvol::ModelMaker npvol::tvc_model(const Rcpp::List& model, Extent extent) {
  return maker_of<TvcHar>(as_tvc_spec(model, extent.rows));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_fit(const Rcpp::List& har, const Rcpp::List& smoothing,
                       bool errors, int threads,
                       const Rcpp::CharacterVector& labels) {
  const npvol::Har model = as_har(har);
  npvol::TvcOptions options = as_tvc(smoothing);
  options.standard_errors = errors;
  if (smoothing.containsElementNamed("skip")) {
    options.skip_from = 0;
    options.skip_to = Rcpp::as<int>(smoothing["skip"]);
  }
  const npvol::Matrix x = model.design();
  const npvol::TvcPath path =
      npvol::fit_tvc(x, model.response(), options, make_runtime(threads));
  const npvol::TvcFit& fit = path.fit;
  // Named here, since R would copy the matrix to name it.
  Rcpp::NumericVector coefficients = to_r(fit.coefficients);
  if (labels.size() == x.cols())
    coefficients.attr("dimnames") = Rcpp::List::create(R_NilValue, labels);
  return Rcpp::List::create(Named("coefficients") = coefficients,
                            Named("unit_variance") = to_r(fit.unit_variance),
                            Named("residuals") = to_r(path.residuals),
                            Named("variance") = path.variance);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_points(const Rcpp::List& har, const Rcpp::List& smoothing,
                          const Rcpp::NumericVector& tau, bool pivot,
                          int threads) {
  const npvol::Har model = as_har(har);
  npvol::TvcOptions options = as_tvc(smoothing);
  options.standard_errors = true;
  const npvol::Matrix x = model.design();
  const npvol::Span at = view(tau);
  npvol::TvcFit fit(at.size(), x.cols(), true);
  npvol::parallel_for(at.size(), make_runtime(threads), [&](Index i) {
    (pivot ? npvol::tvc_pivot : npvol::tvc_point)(
        x, model.response(), options,
        at[i] * static_cast<double>(x.rows()) - 1.0, i, fit);
  });
  return Rcpp::List::create(Named("coefficients") = to_r(fit.coefficients),
                            Named("unit_variance") = to_r(fit.unit_variance));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_bandwidth(const Rcpp::List& har, const Rcpp::List& smoothing,
                             const std::string& rule, int threads) {
  const npvol::Har model = as_har(har);
  return to_r(
      npvol::choose_tvc_bandwidth(
          model.design(), model.response(), model.lags(), as_tvc(smoothing),
          as_rule(rule).value_or(npvol::TvcRule::kBlock),
          make_runtime(threads)),
      1.0);
}

// `rows` count from one.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_bands(const Rcpp::List& har, const Rcpp::List& smoothing,
                         double pilot, const Rcpp::IntegerVector& rows,
                         const Rcpp::List& settings, int threads) {
  const npvol::Har model = as_har(har);
  std::vector<Index> wanted;
  for (const int row : rows) {
    npvol::require_sizes(row >= 1 && row <= model.rows());
    wanted.push_back(row - 1);
  }
  const npvol::Runtime runtime = make_runtime(threads);
  const npvol::CoefficientDraws draws = npvol::bootstrap_coefficients(
      model, as_tvc(smoothing), pilot, wanted, as_wild(settings), runtime);
  return Rcpp::List::create(
      Named("band") =
          npvol::band_to_r(draws.deviations, model.size(), settings, runtime),
      Named("scale") = to_r(draws.scale),
      Named("explosive") = static_cast<double>(draws.explosive));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_constancy(const Rcpp::List& har, const Rcpp::List& smoothing,
                             const std::string& rule, const Rcpp::List& powers,
                             const Rcpp::List& settings, int threads) {
  const npvol::Har model = as_har(har);
  return test_to_r(
      npvol::test_constancy(model, as_tvc(smoothing), as_rule(rule),
                            npvol::as_powers(powers, model.size()),
                            as_wild(settings), make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_subsample_test(const Rcpp::List& har,
                              const Rcpp::IntegerVector& starts,
                              const Rcpp::List& settings, int threads) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(starts.size() > 0 && starts[0] > 0 &&
                       std::is_sorted(starts.begin(), starts.end()) &&
                       starts[starts.size() - 1] < model.rows());
  return test_to_r(npvol::test_subsamples(model, {starts.begin(), starts.end()},
                                          as_wild(settings),
                                          make_runtime(threads)));
}

// `term` counts from one.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tvc_coefficient(const Rcpp::List& har,
                               const Rcpp::List& smoothing,
                               const std::string& rule, int term,
                               const Rcpp::List& settings, int threads) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(term >= 1 && term <= model.size() && model.rows() > 1);
  return test_to_r(
      npvol::test_coefficient(model, as_tvc(smoothing), as_rule(rule), term - 1,
                              as_wild(settings), make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_tvc_spread(const Rcpp::List& har,
                                   const Rcpp::List& smoothing,
                                   const Rcpp::NumericVector& tau,
                                   const Rcpp::List& settings, int threads) {
  return to_r(npvol::pivot_spread(as_har(har), as_tvc(smoothing), view(tau),
                                  as_wild(settings), make_runtime(threads)));
}
