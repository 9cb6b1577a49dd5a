#pragma once

#include <optional>
#include <string_view>

#include "face/deformation_unit.h"

namespace snhc {

constexpr std::string_view kDefaultUnits = "actions";
/// For messages.
constexpr std::string_view kStockUnitNames = "mouth, basic, actions, visemes or expressions";

/// The built-in set of that name (docs/heads/units.md), if there is one.
std::optional<UnitSet> stock_units(std::string_view name);

}  // namespace snhc
