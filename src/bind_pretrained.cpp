#include "bind_window.h"
#include "core/models/pretrained/model.h"
#include "core/models/pretrained/train.h"

using npvol::Index;
using npvol::to_r;
using Rcpp::Named;

namespace {

// It views the list's numbers in place.
npvol::Span numbers_of(const Rcpp::List& list, const char* name) {
  npvol::require_sizes(Rf_isReal(list[name]));
  return npvol::view(npvol::field<Rcpp::NumericVector>(list, name));
}

npvol::Networks as_networks(const Rcpp::List& set, Index inputs) {
  const npvol::Span ranges = numbers_of(set, "ranges");
  const npvol::Span weights = numbers_of(set, "weights");
  const Index size = npvol::Layout(inputs).size;
  npvol::require_sizes(ranges.size() == 4 * inputs && !weights.empty() &&
                       weights.size() % size == 0);
  return {{ranges.begin(), inputs, 4},
          {weights.begin(), size, weights.size() / size}};
}

npvol::PretrainedSpec as_pretrained_spec(const Rcpp::List& model,
                                         Index covariates) {
  npvol::PretrainedSpec spec;
  spec.of_measure = npvol::field<bool>(model, "of_measure");
  spec.trained_to = npvol::field<npvol::Vec>(model, "trained_to");
  const npvol::Sources alone =
      spec.of_measure ? npvol::Sources::kMeasure : npvol::Sources::kReturns;
  const Index inputs =
      npvol::input_count(covariates > 0 ? npvol::Sources::kBoth : alone);
  const char* const name = spec.of_measure ? "measure" : "returns";
  const Rcpp::List sets =
      npvol::field<Rcpp::List>(npvol::field<Rcpp::List>(model, "networks"),
                               covariates > 0 ? "both" : name);
  npvol::require_sizes(covariates <= 1 &&
                       sets.size() == npvol::length(spec.trained_to));
  for (Index i = 0; i < sets.size(); ++i)
    spec.sets.push_back(as_networks(sets[i], inputs));
  return spec;
}

npvol::History as_history(const Rcpp::List& asset) {
  const npvol::History history = {numbers_of(asset, "ret"),
                                  numbers_of(asset, "rv"),
                                  numbers_of(asset, "day")};
  for (const npvol::Span part :
       {history.returns, history.measure, history.days})
    npvol::require_sizes(npvol::are_days(part) &&
                         (part.empty() || part.size() == history.size()));
  return history;
}

}  // namespace

npvol::ModelMaker npvol::pretrained_model(const Rcpp::List& model,
                                          Extent extent) {
  return maker_of<Pretrained>(as_pretrained_spec(model, extent.covariates));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_pretrained_simulate(const Rcpp::List& model,
                                            const Rcpp::List& series,
                                            const Rcpp::NumericMatrix& shocks,
                                            const Rcpp::NumericVector& limits) {
  const npvol::Rows rows = npvol::as_rows(series);
  const npvol::PretrainedSpec spec = as_pretrained_spec(model, rows.x.cols());
  npvol::require_sizes(shocks.nrow() == rows.size() && limits.size() == 2 &&
                       limits[0] <= limits[1]);
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    Rcpp::checkUserInterrupt();
    return npvol::pretrained_simulate(spec, rows, column,
                                      {limits[0], limits[1]});
  });
}

// The inputs of each row, as a column. An `asset` is a list of `ret`, `rv` and
// `day`, each of which may be empty.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_pretrained_inputs(const Rcpp::List& asset) {
  const npvol::History history = as_history(asset);
  npvol::PretrainedInputs state(history.sources(), !history.days.empty());
  npvol::Matrix out(npvol::input_count(history.sources()), history.size());
  npvol::Vec inputs;
  for (Index t = 0; t < history.size(); ++t) {
    state.advance(history);
    state.fill(inputs);
    std::copy(inputs.begin(), inputs.end(), &out(0, t));
  }
  return to_r(out);
}

// `plan` has the fields of a TrainingPlan.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pretrained_train(const Rcpp::List& assets,
                                const Rcpp::NumericVector& repeats,
                                const Rcpp::List& plan, int threads) {
  npvol::require_sizes(assets.size() > 0 && assets.size() == repeats.size());
  std::vector<npvol::History> histories;
  for (Index i = 0; i < assets.size(); ++i) {
    histories.push_back(as_history(assets[i]));
    npvol::require_sizes(histories[i].sources() == histories[0].sources());
  }
  const npvol::TrainingPlan training = {
      npvol::field<int>(plan, "networks"),
      npvol::field<double>(plan, "passes"),
      npvol::field<double>(plan, "rate"),
      npvol::field<double>(plan, "decay"),
      npvol::field<npvol::Vec>(plan, "emphasis"),
      static_cast<std::uint64_t>(npvol::field<int>(plan, "seed"))};
  const npvol::Runtime runtime = npvol::make_runtime(threads);
  const npvol::Examples examples(histories, npvol::view(repeats), runtime);
  npvol::require_sizes(!examples.drawn.empty() && training.networks > 0 &&
                       npvol::length(training.emphasis) == npvol::kOutputs);
  return Rcpp::List::create(Named("ranges") = to_r(examples.ranges),
                            Named("weights") = to_r(npvol::train_networks(
                                examples, training, runtime)));
}
