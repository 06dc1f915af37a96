"""QQD as published, and its stronger form. Both run on one decoder, one archive and one learner."""
