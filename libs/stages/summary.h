// The JSON object that `--json` prints.
#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace mldpm {

/// Keys keep their order. A number that is absent or not finite does not apply, and is left out.
class Summary {
public:
    Summary& add(const std::string& key, double value);
    Summary& add(const std::string& key, const std::optional<double>& value);
    template <std::integral Integer>
    Summary& add(const std::string& key, Integer value) {
        return add_json(key, std::to_string(static_cast<std::int64_t>(value)));
    }
    /// As true or false. `add` writes a bool as 1 or 0.
    Summary& add_truth(const std::string& key, bool value) { return add_json(key, value ? "true" : "false"); }
    Summary& add(const std::string& key, const std::string& text);
    Summary& add(const std::string& key, const std::vector<std::string>& texts);
    Summary& add(const std::string& key, const std::array<double, 2>& range);
    Summary& add(const std::string& key, const Summary& object);
    Summary& add(const std::string& key, const std::vector<Summary>& objects);

    /// The object as one line of JSON, without a newline. Numbers are written without loss of precision.
    [[nodiscard]] std::string json() const;

private:
    Summary& add_json(const std::string& key, const std::string& json);

    std::vector<std::string> members_;
};

}  // namespace mldpm
