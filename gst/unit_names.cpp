#include "gst/unit_names.h"

#include <sstream>

#include "codec/error.h"
#include "codec/text_lines.h"
#include "face/stock_units.h"
#include "face/unit_text.h"
#include "gst/glue/element_info.h"

namespace snhc {
namespace {

constexpr const char* kUnits = "units";

}  // namespace

GParamSpec* units_property() {
  return g_param_spec_string(kUnits, "Units",
                             "What method=pbvd fits: a file's path, 'actions' (the default), "
                             "'basic', 'mouth', 'visemes' or 'expressions'",
                             nullptr, kSetBeforeStart);
}

UnitSet chosen_units(GstElement* element, bool are_used) {
  gchar* text = nullptr;
  g_object_get(element, kUnits, &text, nullptr);
  const StringPtr owned(text);
  const std::string given = text != nullptr ? text : "";
  if (are_used) return load_units(given.empty() ? std::string(kDefaultUnits) : given);
  if (!given.empty()) throw Error("units are fitted only with method=pbvd");
  return {};
}

CapsPtr with_unit_names(CapsPtr caps, const UnitSet& units) {
  std::string names;
  for (const DeformationUnit& unit : units) names += (names.empty() ? "" : ",") + unit.name;
  if (!names.empty())
    gst_caps_set_simple(caps.get(), kUnits, G_TYPE_STRING, names.c_str(), nullptr);
  return caps;
}

std::vector<std::string> unit_names(const GstCaps* caps) {
  const char* field = gst_structure_get_string(gst_caps_get_structure(caps, 0), kUnits);
  std::istringstream list(field != nullptr ? field : "");
  std::vector<std::string> names;
  for (std::string name; std::getline(list, name, ',');) {
    if (!is_unit_name(name)) throw DataError("the caps name a unit " + quoted_text(name));
    names.push_back(name);
  }
  return names;
}

}  // namespace snhc
