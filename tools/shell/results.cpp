#include "shell/results.h"

#include "export/csv.h"

namespace mldpm {
namespace {

bool takes_standard_output(const std::string& path) {
    return !path.empty() && is_standard_output(path);
}

}  // namespace

Results::Results(const Tool& tool, const std::string& hdf5_path, const std::string& csv_path)
    : tool_(tool),
      prints_table_(!tool.wants_json() && !takes_standard_output(hdf5_path) &&
                    !takes_standard_output(csv_path)) {
    if (!hdf5_path.empty()) {
        hdf5_.emplace(hdf5_path);
    }
    if (!csv_path.empty()) {
        csv_.emplace(csv_path);
    }
}

void Results::add_text(const std::string& path, std::string_view text) {
    if (!path.empty()) {
        prints_table_ = prints_table_ && !takes_standard_output(path);
        texts_.emplace_back(path).write(text);
        texts_.back().flush();
    }
}

void Results::commit(const Provenance& provenance, const Table& rows) {
    // All files are written out before any replaces an old one, so a full disk leaves no mixed set.
    if (csv_) {
        csv_->write(csv_text(rows));
        csv_->flush();
    }
    if (hdf5_) {
        hdf5_->commit(provenance);
    }
    if (csv_) {
        csv_->commit();
    }
    for (Output& text : texts_) {
        text.commit();
    }
}

void Results::show(const Summary& summary, std::string_view table) const {
    if (prints_table_) {
        print(table);
    }
    tool_.report(summary);
}

}  // namespace mldpm
