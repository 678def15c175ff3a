"""The figures and tables of Polyachenko & Just 2015 (arXiv:1410.4368), made from configs/paper."""
