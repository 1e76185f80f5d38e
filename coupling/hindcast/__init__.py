"""The hindcast's numerical work: calibration, baselines and scores."""
