"""The projection of west coast sardine from November 2015 to November 2016."""
