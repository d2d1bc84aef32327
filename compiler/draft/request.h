#pragma once

#include <map>
#include <optional>
#include <string>

#include "runtime/data/data_source.h"
#include "runtime/support/unsaved_model.h"

namespace hullfit {

/// A formula and a table, and whatever else the user has said of the model. Texts are spelt as in a model.
struct FitRequest {
  std::string formula = "y = a*x + b";
  DataSource table;                     ///< Bytes or arrays, since it is read more than once.
  std::string table_path = "data.csv";  ///< As the model is to name it.
  std::string model_path = kUnsavedModel;
  TableOptions options;

  // By a name of the formula.
  std::map<std::string, std::string> columns;    ///< A heading, a number from 1, or a formula of columns.
  std::map<std::string, std::string> errors;     ///< What follows `+-`, or "none". The key "" is the measured name.
  std::map<std::string, std::string> ranges;     ///< "0:10", or one number.
  std::map<std::string, std::string> constants;  ///< A numeral.

  std::string method = "least_squares";
  std::string clip;  ///< Empty for none, like the next two.
  std::string confidence;
  std::string by;  ///< The column whose texts part the rows into groups.
};

/// Sets `method`, `clip`, `confidence`, `by` or an option of the table, such as `sheet`.
/// Throws `InputError`, with only the cause.
void set_fit_option(FitRequest& request, const std::string& name, const std::string& text);

/// Reads the table from a file, or for "-" from standard input. Set the model's path first.
void read_table(FitRequest& request, const std::string& path);

/// The path of a table as a model must give it: from its own folder. Throws `InputError` if no model can name it.
std::string path_for_model(const std::string& table, const std::string& model);

}  // namespace hullfit
