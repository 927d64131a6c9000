measures.hellinger: {replace: "min(pi_k, pi_l) * ", with: "", feedback: "plain distance"}
measures.wse_change: {replace: "return (", with: "return 2 * (", feedback: "two parts"}
