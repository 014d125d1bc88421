// The 64-bit FNV-1a hash. It tells accidents apart, and is no defence against forgery.
#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace mldpm {

class Hash {
public:
    /// Adds an array or a text. Its length counts too, so that "ab", "c" differs from "a", "bc".
    template <typename Range>
    Hash& add(const Range& values) {
        const auto bytes = std::as_bytes(std::span(values));
        for (const std::byte byte : bytes) {
            mix(std::to_integer<std::uint64_t>(byte));
        }
        mix(bytes.size());
        return *this;
    }

    [[nodiscard]] std::string hexadecimal() const { return fmt::format("{:016x}", state_); }

private:
    void mix(std::uint64_t value) { state_ = (state_ ^ value) * 0x100000001b3U; }

    std::uint64_t state_ = 0xcbf29ce484222325U;
};

}  // namespace mldpm
