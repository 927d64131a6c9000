old-faithful.expected_pairs: {replace: "len(current) * ", with: "", feedback: "chance for one pair"}
old-faithful.icl: {replace: "bic - 2", with: "bic + 2", feedback: "sign"}
old-faithful.chance_to_miss: {replace: " ** 10", with: "", feedback: "one start misses"}
