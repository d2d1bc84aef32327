#include <algorithm>

#include "api/hullfit/hullfit.h"
#include "compiler/driver/driver.h"
#include "runtime/solver/image.h"
#include "runtime/solver/request.h"
#include "runtime/support/error.h"
#include "runtime/support/unicode.h"

namespace hullfit::api {
namespace {

template <class Action>
auto on_behalf_of_host(const Action& action) {
  const DefaultArithmetic arithmetic;
  try {
    return action();
  } catch (const InputError& error) {
    throw Error(error.what());
  }
}

bool is_plain_constant(const Description& model, const std::string& name) {
  const auto constant = std::ranges::find(model.constants, to_nfc(name), &Constant::name);
  return constant != model.constants.end() && is_settable(model, *constant);
}

}  // namespace

struct Model::State {
  SourceFile source;
  CompiledModel compiled = compile_model(source);
};

Model::Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Model Model::from_file(const std::string& path) {
  return on_behalf_of_host([&] { return Model(std::make_shared<const State>(State{read_model_file(path)})); });
}

Model Model::from_text(const std::string& text, const std::string& path) {
  return on_behalf_of_host([&] { return Model(std::make_shared<const State>(State{{path, text}})); });
}

Answer Model::solve(const Request& request) const {
  return on_behalf_of_host([&] {
    const AnalysisOptions options = analysis_options_of(request);
    const auto is_plain = [&](const auto& set) { return is_plain_constant(state_->compiled.description, set.first); };
    if (std::ranges::all_of(options.constants, is_plain)) return answer_for(state_->compiled, options);
    return answer_for(compile_model(state_->source, {{.overrides = options.constants}}), options);
  });
}

}  // namespace hullfit::api
