"""Beta functions and anomalous dimensions, from the counterterms."""
