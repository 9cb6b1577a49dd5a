#include "face/formats/xml_file.h"

#include <expat.h>

#include <exception>
#include <memory>

#include "face/formats/model_text.h"

namespace snhc {
namespace {

struct Collector {
  XML_Parser parser;
  std::vector<XmlElement> elements;
  std::vector<std::size_t> open;
  std::exception_ptr failure;
};

/// No exception may cross Expat.
void guarded(void* data, auto&& work) noexcept {
  auto& collector = *static_cast<Collector*>(data);
  try {
    if (!collector.failure) work(collector);
  } catch (...) {
    collector.failure = std::current_exception();
    XML_StopParser(collector.parser, XML_FALSE);
  }
}

void start(void* data, const char* name, const char** attributes) {
  guarded(data, [&](Collector& collector) {
    check_limit(collector.elements.size(), kMaxModelNodes, "elements");
    check_limit(collector.open.size(), kMaxModelNesting, "levels of elements");
    collector.open.push_back(collector.elements.size());
    XmlElement& element = collector.elements.emplace_back();
    element.name = name;
    element.line = XML_GetCurrentLineNumber(collector.parser);
    for (; *attributes != nullptr; attributes += 2)
      element.attributes[attributes[0]] = attributes[1];
  });
}

void end(void* data, const char* /*name*/) {
  guarded(data, [](Collector& collector) { collector.open.pop_back(); });
}

void add_text(void* data, const char* text, int size) {
  guarded(data, [&](Collector& collector) {
    collector.elements[collector.open.back()].text.append(text, size);
  });
}

}  // namespace

const std::string& XmlElement::operator[](const std::string& attribute) const {
  const auto found = attributes.find(attribute);
  if (found == attributes.end()) throw DataError("<" + name + "> has no " + attribute);
  return found->second;
}

std::vector<XmlElement> parse_xml(ByteSpan bytes) {
  std::string store;
  const std::string_view text = utf8_text(bytes, store);
  check_limit(text.size(), kMaxModelBytes, "bytes in its files");
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  Collector collector{parser.get(), {}, {}, {}};
  XML_SetUserData(parser.get(), &collector);
  XML_SetElementHandler(parser.get(), start, end);
  XML_SetCharacterDataHandler(parser.get(), add_text);
  const auto status = XML_Parse(parser.get(), text.data(), static_cast<int>(text.size()), XML_TRUE);
  if (collector.failure) std::rethrow_exception(collector.failure);
  if (status != XML_STATUS_OK) {
    throw DataError(
        "line " + std::to_string(XML_GetCurrentLineNumber(parser.get())) +
        ": its XML is damaged or cut short: " + XML_ErrorString(XML_GetErrorCode(parser.get())));
  }
  return std::move(collector.elements);
}

}  // namespace snhc
