#include "tools/cli/element_options.h"

#include <span>

namespace snhc {
namespace {

class Value {
 public:
  explicit Value(GType type) { g_value_init(&value_, type); }
  ~Value() { g_value_unset(&value_); }
  Value(const Value&) = delete;
  Value& operator=(const Value&) = delete;

  GValue* get() { return &value_; }

 private:
  GValue value_{};
};

/// The specifications belong to the element's class, which is never unloaded.
std::vector<GParamSpec*> own_properties(const char* factory) {
  const ObjectPtr<GstElement> element = make_element(factory);
  guint count = 0;
  const std::unique_ptr<GParamSpec*, FreeWith<g_free>> all(
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element.get()), &count));
  std::vector<GParamSpec*> own;
  for (GParamSpec* spec : std::span(all.get(), count)) {
    if (spec->owner_type == G_OBJECT_TYPE(element.get()) && (spec->flags & G_PARAM_WRITABLE)) {
      own.push_back(spec);
    }
  }
  return own;
}

std::string option_name(const GParamSpec* spec) { return std::string("--") + spec->name; }

std::string range_text(const auto* spec) {
  std::ostringstream text;
  text << spec->minimum << ".." << spec->maximum;
  return text.str();
}

std::string allowed_values(GParamSpec* spec) {
  if (G_IS_PARAM_SPEC_INT(spec)) return range_text(G_PARAM_SPEC_INT(spec));
  if (G_IS_PARAM_SPEC_UINT(spec)) return range_text(G_PARAM_SPEC_UINT(spec));
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) return range_text(G_PARAM_SPEC_DOUBLE(spec));
  if (G_IS_PARAM_SPEC_BOOLEAN(spec)) return "true|false";
  if (GST_IS_PARAM_SPEC_FRACTION(spec)) return "N|N/D";
  if (!G_IS_PARAM_SPEC_ENUM(spec)) return "VALUE";
  const GEnumClass* choices = G_PARAM_SPEC_ENUM(spec)->enum_class;
  std::string nicks;
  for (const GEnumValue& choice : std::span(choices->values, choices->n_values)) {
    nicks += (nicks.empty() ? "" : "|") + std::string(choice.value_nick);
  }
  return nicks;
}

std::string help_of(GParamSpec* spec) {
  std::string help = g_param_spec_get_blurb(spec);
  const StringPtr standard(gst_value_serialize(g_param_spec_get_default_value(spec)));
  if (standard && !G_IS_PARAM_SPEC_STRING(spec)) help += std::string(" [") + standard.get() + "]";
  return help;
}

bool accepts(GParamSpec* spec, const std::string& text) {
  if (G_IS_PARAM_SPEC_STRING(spec)) return true;
  // GStreamer would wrap a negative number round.
  if (text.empty() || (G_IS_PARAM_SPEC_UINT(spec) && text.starts_with('-'))) return false;
  Value value(spec->value_type);
  return gst_value_deserialize(value.get(), text.c_str()) &&
         !g_param_value_validate(spec, value.get());
}

}  // namespace

std::vector<Option> element_options(const char* factory) {
  std::vector<Option> options;
  for (GParamSpec* spec : own_properties(factory)) {
    options.push_back({option_name(spec), help_of(spec), allowed_values(spec)});
  }
  return options;
}

bool is_true(const std::string& text) {
  Value value(G_TYPE_BOOLEAN);
  return gst_value_deserialize(value.get(), text.c_str()) && g_value_get_boolean(value.get());
}

Properties element_properties(const char* factory, const Arguments& arguments) {
  Properties properties;
  for (GParamSpec* spec : own_properties(factory)) {
    const auto given = arguments.find(option_name(spec));
    if (given == arguments.end()) continue;
    const auto& [name, text] = *given;
    if (!accepts(spec, text)) {
      throw UsageError(name + " takes " + allowed_values(spec) + ", not \"" + text + "\"");
    }
    properties.emplace_back(spec->name, text);
  }
  return properties;
}

}  // namespace snhc
