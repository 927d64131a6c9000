against-peers.rand_index: {replace: "agree[pairs]", with: "agree", feedback: "diagonal"}
against-peers.noise_edge: {replace: "d / n", with: "n / d", feedback: "upside down"}
against-peers.normalised_cut:
  replace: " + cut / edges[~inside].sum()"
  with: ""
  feedback: "other group"
