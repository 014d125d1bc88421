// POSIX file descriptors, with reads and writes that continue after partial transfers and interruptions, and
// throw on errors.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace mldpm {

/// Owns a descriptor, or nothing if it is negative.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();
    operator int() const { return number_; }

private:
    int number_;
};

/// Fills `buffer` unless the input ends first, and returns what it read. Throws InputError.
[[nodiscard]] std::string_view read_up_to(int source, std::span<char> buffer, const std::string& label);

/// Writes all of `bytes` to `target`. Throws Failure, naming the file by `label`, if a write fails.
void write_all(int target, std::string_view bytes, const std::string& label);

/// Copies from `source` to `target` until the end of `source`. The labels name the two in messages. Throws
/// InputError if a read fails, and Failure if a write does.
void pour(int source, const std::string& source_label, int target, const std::string& target_label);

/// Throws the Failure that explains the errno value `error`, with a cure where there is one.
[[noreturn]] void fail_write(const std::string& label, int error);

}  // namespace mldpm
