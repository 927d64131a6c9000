beyond-the-paper.first_gap: {replace: "> level", with: "< level", feedback: "first gap tried"}
beyond-the-paper.closer_than_twins: {replace: "[0.6, 0.4]", with: "[0.5, 0.5]", feedback: "no lower"}
beyond-the-paper.weighted: {replace: "pair.weight_a, pair.weight_b", with: "pair.share_a, pair.share_b", feedback: "share"}
