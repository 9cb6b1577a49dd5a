#pragma once

#include <vector>

#include "tools/cli/verb.h"
#include "tools/media/pipeline.h"

/// An element's own properties as options of the same names, so that the two cannot drift apart.
namespace snhc {

std::vector<Option> element_options(const char* factory);

/// An option's value is not one that it takes.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// Whether GStreamer reads this as the boolean true.
bool is_true(const std::string& text);

/// The properties that `arguments` set. Throws UsageError.
Properties element_properties(const char* factory, const Arguments& arguments);

}  // namespace snhc
