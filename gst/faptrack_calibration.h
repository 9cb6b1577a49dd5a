#pragma once

#include <memory>

#include "gst/glue/element_info.h"

namespace snhc {

struct Calibration;

/// `model` and its kin, and `camera`.
Properties calibration_properties();

/// What they say. Throws an Error that names the file or the value.
std::shared_ptr<const Calibration> chosen_calibration(GstElement* element);

}  // namespace snhc
