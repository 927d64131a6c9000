"""The plots of the paper's properties and studies. Needs the ``display`` extra."""
