properties.heaviest_speck: {replace: "(4 / distance) ** 2", with: "(4 / distance)", feedback: "square"}
properties.nudged: {replace: "* factors**2", with: "* factors", feedback: "variances"}
