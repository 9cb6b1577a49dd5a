#pragma once

#include <string>
#include <vector>

#include "face/deformation_unit.h"
#include "gst/glue/pointers.h"

namespace snhc {

GParamSpec* units_property();

/// The set that an element's property names, or the default one; none unless `are_used`. Throws as
/// load_units() does, and Error if the property is set to no purpose.
UnitSet chosen_units(GstElement* element, bool are_used);

/// Names the units, if there are any, in the caps' `units` field.
CapsPtr with_unit_names(CapsPtr caps, const UnitSet& units);
/// Reads that field. Throws DataError for a name that no unit may have.
std::vector<std::string> unit_names(const GstCaps* caps);

}  // namespace snhc
